apiVersion: v1
kind: Service
metadata:
  name: arcstream-serve
spec:
  ports:
    - {name: http, port: 80, targetPort: http}
