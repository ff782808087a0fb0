apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: arcstream
spec:
  # The alerts expect the job's name to be "arcstream".
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels: {app.kubernetes.io/name: arcstream}
  podMetricsEndpoints:
    - {port: http, path: /metrics, interval: 15s}
