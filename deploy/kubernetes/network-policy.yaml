# The two address ranges are reserved for examples. Until you replace them, no partner and no database is reached.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: matchtree-agent
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: matchtree-agent }
  policyTypes: [Ingress, Egress]
  ingress:
    # Partners.
    - from:
        - ipBlock: { cidr: 192.0.2.0/24 }
      ports:
        - { protocol: TCP, port: 7443 }
    # Prometheus.
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: monitoring }
      ports:
        - { protocol: TCP, port: 9464 }
  egress:
    # Postgres.
    - to:
        - ipBlock: { cidr: 198.51.100.0/24 }
      ports:
        - { protocol: TCP, port: 5432 }
    # DNS.
    - to:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: kube-system }
      ports:
        - { protocol: UDP, port: 53 }
        - { protocol: TCP, port: 53 }
