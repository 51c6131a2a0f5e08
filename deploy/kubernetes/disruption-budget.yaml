apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: matchtree-agent
spec:
  maxUnavailable: 1
  # A database that is down makes both pods unready, and that should not block the draining of a node.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: matchtree-agent }
