apiVersion: apps/v1
kind: Deployment
metadata:
  name: arcstream-serve
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/component: serve}
  template:
    metadata:
      labels: {app.kubernetes.io/component: serve}
    spec:
      # Longer than delivery.drain_timeout, which is 20 s, and the wait before it.
      terminationGracePeriodSeconds: 35
      automountServiceAccountToken: false
      # Otherwise a service's name could make a variable that starts with ARCSTREAM_.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: arcstream, app.kubernetes.io/component: serve}
      containers:
        - name: arcstream
          image: arcstream
          args: [serve, --config, /etc/arcstream/arcstream.yaml, --listen, "0.0.0.0:8080"]
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 1
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          lifecycle:
            # The service stops sending requests here only some moments after the pod is told to stop.
            preStop: {sleep: {seconds: 5}}
          resources:
            # Go takes its number of workers from the limit of CPU.
            requests: {cpu: "1", memory: 400Mi}
            limits: {cpu: "2", memory: 1Gi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            # Not by subPath, or a change would never arrive.
            - {name: config, mountPath: /etc/arcstream, readOnly: true}
            # The plugins' sockets, and private copies of their files.
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: config
          configMap: {name: arcstream-serve}
        - name: tmp
          emptyDir: {sizeLimit: 1Gi}
