# Samplers keep no state and outlive jobs. Scale them at any time.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: ionweave-sampler
spec:
  replicas: 4
  selector:
    matchLabels: { app.kubernetes.io/name: ionweave, app.kubernetes.io/component: sampler }
  template:
    metadata:
      labels: { app.kubernetes.io/name: ionweave, app.kubernetes.io/component: sampler }
    spec:
      terminationGracePeriodSeconds: 20
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: sampler
          image: ionweave
          env:
            - { name: POD_IP, valueFrom: { fieldRef: { fieldPath: status.podIP } } }
          args:
            - node
            - --join=ionweave-coordinator:7400
            - --listen=$(POD_IP):7401
            - --metrics=0.0.0.0:9401
            - --tls-cert=/tls/tls.crt
            - --tls-key=/tls/tls.key
            - --tls-ca=/tls/ca.crt
            - --failure-timeout=10
            - --log-format=json
          ports:
            - { name: cluster, containerPort: 7401 }
            - { name: status, containerPort: 9401 }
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
          # The threads and the cache follow these limits. Without a CPU limit there would be a thread for each core of the machine.
          resources:
            requests: { cpu: "2", memory: 2Gi }
            limits: { cpu: "2", memory: 2Gi }
          volumeMounts:
            - { name: tls, mountPath: /tls, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tls, secret: { secretName: ionweave-tls } }
        - { name: tmp, emptyDir: {} }
