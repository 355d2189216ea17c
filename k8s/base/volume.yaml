# Inputs, checkpoints and results. Samplers do not mount it.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: ionweave-data
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 20Gi }
