# Everything together. Copy this folder, and keep what you need.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: arcstream
resources:
  - ../run
  - ../serve
components:
  - ../prometheus
  - ../scale-on-lag
images:
  - {name: arcstream, newName: registry.example.com/arcstream, newTag: v1}
