# Empty on purpose: nodes refuse to start until an overlay replaces it (see docs/cluster.md).
apiVersion: v1
kind: Secret
metadata:
  name: ionweave-tls
type: kubernetes.io/tls
data:
  tls.crt: ""
  tls.key: ""
  ca.crt: ""
