# One address for every coordinator, so that samplers find the next job.
apiVersion: v1
kind: Service
metadata:
  name: ionweave-coordinator
spec:
  selector: { app.kubernetes.io/name: ionweave, app.kubernetes.io/component: coordinator }
  ports:
    - { name: cluster, port: 7400, targetPort: cluster }
