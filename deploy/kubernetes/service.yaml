# Partners are known by their certificates, so whatever exposes this must pass TCP through and not end TLS.
apiVersion: v1
kind: Service
metadata:
  name: matchtree-agent
spec:
  selector: { app.kubernetes.io/name: matchtree-agent }
  ports:
    - { name: grpc, port: 7443, targetPort: grpc }
