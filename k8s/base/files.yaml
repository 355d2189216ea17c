# The way in and out of the volume, through kubectl exec. Scale it to 0 while the job runs, since the volume serves one node at a time.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: ionweave-files
spec:
  replicas: 1
  strategy: { type: Recreate }
  selector:
    matchLabels: { app.kubernetes.io/name: ionweave, app.kubernetes.io/component: files }
  template:
    metadata:
      labels: { app.kubernetes.io/name: ionweave, app.kubernetes.io/component: files }
    spec:
      terminationGracePeriodSeconds: 1
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: files
          image: ionweave
          command: [sleep, infinity]
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          resources:
            requests: { cpu: 10m, memory: 128Mi }
            limits: { cpu: "1", memory: 128Mi }
          volumeMounts:
            - { name: data, mountPath: /data }
      volumes:
        - { name: data, persistentVolumeClaim: { claimName: ionweave-data } }
