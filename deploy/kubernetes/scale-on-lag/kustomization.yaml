# Has KEDA add processors while the consumer group is behind. It goes with the base "run".
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - scaled-object.yaml
patches:
  # Otherwise each apply would reset the number that KEDA has chosen.
  - target: {kind: Deployment, name: arcstream-run}
    patch: |
      - {op: remove, path: /spec/replicas}
