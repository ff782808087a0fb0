apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: arcstream-run
spec:
  maxUnavailable: 1
  # A pod that is not ready does no work, and must not hold up the draining of its node.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app.kubernetes.io/component: run}
