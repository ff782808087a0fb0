apiVersion: apps/v1
kind: Deployment
metadata:
  name: arcstream-run
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/component: run}
  template:
    metadata:
      labels: {app.kubernetes.io/component: run}
    spec:
      # Longer than delivery.drain_timeout, which is 20 s, and the 5 s that a stop may take after it.
      terminationGracePeriodSeconds: 30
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
            matchLabels: {app.kubernetes.io/name: arcstream, app.kubernetes.io/component: run}
      containers:
        - name: arcstream
          image: arcstream
          args: [run, --config, /etc/arcstream/arcstream.yaml, --admin, "0.0.0.0:9464"]
          ports:
            - {name: http, containerPort: 9464}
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
          resources:
            # Go takes its number of workers from the limit of CPU.
            requests: {cpu: "2", memory: 800Mi}
            limits: {cpu: "2", memory: 800Mi}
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
          configMap: {name: arcstream-run}
        - name: tmp
          emptyDir: {sizeLimit: 1Gi}
