apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - coordinator.yaml
  - service.yaml
  - volume.yaml
  - files.yaml
  - samplers.yaml
  - tls-secret.yaml
  - network-policy.yaml
images:
  - name: ionweave
    newTag: 0.7.0
