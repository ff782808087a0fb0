apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: arcstream-run
spec:
  scaleTargetRef: {name: arcstream-run}
  minReplicaCount: 1
  # KEDA also stops at the number of the input's partitions.
  maxReplicaCount: 12
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        # Each change pauses the group for a rebalance.
        scaleDown: {stabilizationWindowSeconds: 600}
  triggers:
    - type: kafka
      metadata:
        # These three are those of arcstream.yaml.
        bootstrapServers: kafka:9092
        consumerGroup: arcstream
        topic: articles
        offsetResetPolicy: earliest
        # Records for each processor: some ten seconds of its work on articles of 5 KB.
        lagThreshold: "2000"
