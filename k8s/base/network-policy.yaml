# Nodes talk only to each other and to DNS. Metrics are open to namespaces labelled ionweave-metrics=allowed.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: ionweave
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: ionweave }
  policyTypes: [Ingress, Egress]
  ingress:
    - from: [{ podSelector: { matchLabels: { app.kubernetes.io/name: ionweave } } }]
      ports: [{ port: 7400 }, { port: 7401 }]
    - from: [{ namespaceSelector: { matchLabels: { ionweave-metrics: allowed } } }]
      ports: [{ port: 9400 }, { port: 9401 }]
  egress:
    - to: [{ podSelector: { matchLabels: { app.kubernetes.io/name: ionweave } } }]
      ports: [{ port: 7400 }, { port: 7401 }]
    - ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }]
