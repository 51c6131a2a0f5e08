# Make the site with "matchtree agent init deploy/kubernetes/site", and then: kubectl apply -k deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [deployment.yaml, service.yaml, network-policy.yaml, disruption-budget.yaml]

images:
  - { name: matchtree, newName: registry.example.org/matchtree, newTag: 0.1.0 }

configMapGenerator:
  # Its name stays the same, so running pods follow a grant, a revocation or a renewal.
  - name: matchtree-settings
    files: [site/agent.yaml, site/agent.pem, site/authority.pem]
    options: { disableNameSuffixHash: true }

secretGenerator:
  # Its name follows its content, so a changed secret replaces the pods. The authority's key stays off the cluster.
  - name: matchtree-secrets
    files: [site/agent.key, site/audit.key, site/database.url]
