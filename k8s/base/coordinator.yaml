# The job. A restarted coordinator finds its checkpoints on the volume and resumes.
apiVersion: batch/v1
kind: Job
metadata:
  name: ionweave-coordinator
spec:
  # It starts when it is told to, once the input is on the volume (see docs/cluster.md).
  suspend: true
  backoffLimit: 6
  # Two coordinators must never share the output folder.
  podReplacementPolicy: Failed
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions: [{ type: DisruptionTarget, status: "True" }]
      # Bad input stays bad, however often it is read.
      - action: FailJob
        onExitCodes: { operator: In, values: [2] }
  template:
    metadata:
      labels: { app.kubernetes.io/name: ionweave, app.kubernetes.io/component: coordinator }
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: coordinator
          image: ionweave
          args:
            - annotate
            - /data/features.csv
            - --polarity=positive
            - --out=/data/results
            - --listen=0.0.0.0:7400
            - --advertise=ionweave-coordinator:7400
            - --metrics=0.0.0.0:9400
            - --tls-cert=/tls/tls.crt
            - --tls-key=/tls/tls.key
            - --tls-ca=/tls/ca.crt
            - --failure-timeout=10
            - --log-format=json
          ports:
            - { name: cluster, containerPort: 7400 }
            - { name: status, containerPort: 9400 }
          startupProbe:
            httpGet: { path: /livez, port: status }
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet: { path: /livez, port: status }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: status }
            periodSeconds: 2
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          # The memory estimate refuses a job that would not fit within the limit.
          resources:
            requests: { cpu: "2", memory: 4Gi }
            limits: { cpu: "2", memory: 4Gi }
          volumeMounts:
            - { name: data, mountPath: /data }
            - { name: tls, mountPath: /tls, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: data, persistentVolumeClaim: { claimName: ionweave-data } }
        - { name: tls, secret: { secretName: ionweave-tls } }
        - { name: tmp, emptyDir: {} }
