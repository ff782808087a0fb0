apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: arcstream
spec:
  # The alerts expect the job "arcstream" of processors, and "arcstream-serve" of the service.
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels: {app.kubernetes.io/name: arcstream}
  podMetricsEndpoints:
    - port: http
      path: /metrics
      interval: 15s
      relabelings:
        - sourceLabels: [__meta_kubernetes_pod_label_app_kubernetes_io_component]
          regex: serve
          targetLabel: job
          replacement: arcstream-serve
