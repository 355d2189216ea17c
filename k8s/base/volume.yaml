# Inputs, checkpoints and results. Only the coordinator mounts it.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: ionweave-data
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 20Gi }
