apiVersion: apps/v1
kind: Deployment
metadata:
  name: matchtree-agent
spec:
  # They share the index, the budgets and the audit log through Postgres.
  replicas: 2
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: { app.kubernetes.io/name: matchtree-agent }
  template:
    metadata:
      labels: { app.kubernetes.io/name: matchtree-agent }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Longer than the pause before the signal and operations.shutdownGraceSeconds together.
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: matchtree-agent }
      initContainers:
        # A mounted Secret belongs to root and is read through its group, which "agent check" rejects. So secrets are
        # copied, into memory. The settings are linked instead, so that a revocation reaches running pods.
        - name: assemble-site
          image: matchtree
          command:
            - sh
            - -ec
            - |
              install -d -m 700 site
              install -m 600 /etc/matchtree/secrets/* site/
              ln -sf /etc/matchtree/settings/* site/
          workingDir: /var/lib/matchtree
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          resources:
            requests: { cpu: 10m, memory: 16Mi }
            limits: { memory: 64Mi }
          volumeMounts:
            - { name: site, mountPath: /var/lib/matchtree }
            - { name: settings, mountPath: /etc/matchtree/settings, readOnly: true }
            - { name: secrets, mountPath: /etc/matchtree/secrets, readOnly: true }
      containers:
        - name: agent
          image: matchtree
          args: [agent, serve, site, --listen, '0.0.0.0:7443', --operations, '0.0.0.0:9464']
          workingDir: /var/lib/matchtree
          ports:
            - { name: grpc, containerPort: 7443 }
            - { name: operations, containerPort: 9464 }
          # The port is up before the first build ends, so a long build fails only the last of these.
          startupProbe:
            httpGet: { path: /healthz, port: operations }
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet: { path: /healthz, port: operations }
            timeoutSeconds: 10
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: operations }
            periodSeconds: 5
            timeoutSeconds: 5
          lifecycle:
            # Lets the Service stop sending new connections before the agent stops taking them.
            preStop:
              exec: { command: [sleep, '5'] }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          resources:
            requests: { cpu: 500m, memory: 512Mi }
            limits: { memory: 1Gi }
          volumeMounts:
            - { name: site, mountPath: /var/lib/matchtree, readOnly: true }
            - { name: settings, mountPath: /etc/matchtree/settings, readOnly: true }
      volumes:
        - name: site
          emptyDir: { medium: Memory, sizeLimit: 4Mi }
        - name: settings
          configMap: { name: matchtree-settings }
        - name: secrets
          # Mode 440.
          secret: { secretName: matchtree-secrets, defaultMode: 288 }
