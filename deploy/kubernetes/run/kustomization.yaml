# Processors of a Kafka stream. docs/kubernetes.md says how to use this as a base.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - disruption-budget.yaml
labels:
  - includeSelectors: true
    pairs:
      app.kubernetes.io/name: arcstream
      app.kubernetes.io/component: run
configMapGenerator:
  - name: arcstream-run
    files: [arcstream.yaml]
    # With a hash in its name, a changed config would restart the pods. Without, they swap their decoders live.
    options: {disableNameSuffixHash: true}
