# SPDX-License-Identifier: GPL-2.0
#
# Turns as-veth on, on each node that has the label wirenic=test. Fill in the image, and choose the
# SETTINGS. Documentation/kubernetes.md has the steps.
apiVersion: v1
kind: Namespace
metadata:
  name: wirenic
  labels:
    pod-security.kubernetes.io/enforce: privileged
---
# A pod that is told to stop reads its DaemonSet and its node, to learn whether that is for good.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: wirenic-node
  namespace: wirenic
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: wirenic-node
  namespace: wirenic
rules:
  - apiGroups: [apps]
    resources: [daemonsets]
    verbs: [get]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: wirenic-node
  namespace: wirenic
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: wirenic-node}
subjects:
  - {kind: ServiceAccount, name: wirenic-node, namespace: wirenic}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: wirenic-node
rules:
  - apiGroups: [""]
    resources: [nodes]
    verbs: [get]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: wirenic-node
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: wirenic-node}
subjects:
  - {kind: ServiceAccount, name: wirenic-node, namespace: wirenic}
---
apiVersion: apps/v1
kind: DaemonSet
metadata:
  name: wirenic-node
  namespace: wirenic
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: wirenic-node
  # The old pod stays until the new one is ready. After a bad update it is still there to undo its work.
  updateStrategy:
    rollingUpdate: {maxSurge: 100%, maxUnavailable: 0}
  template:
    metadata:
      labels:
        app.kubernetes.io/name: wirenic-node
    spec:
      nodeSelector:
        wirenic: test
      # The label alone decides. A taint would leave the node prepared, with no pod to undo that.
      tolerations:
        - operator: Exists
      # A network of its own would come with a veth.
      hostNetwork: true
      serviceAccountName: wirenic-node
      enableServiceLinks: false
      # It leaves in seconds, unless a sweep on the node has to end first.
      terminationGracePeriodSeconds: 86400
      containers:
        - name: node
          image: REGISTRY/wirenic
          command: [wirenic-node]
          env:
            # KEY VALUE pairs, as "wirenic as-veth --on" takes them
            - name: SETTINGS
              value: profile mlx5
            - name: NODE_NAME
              valueFrom: {fieldRef: {fieldPath: spec.nodeName}}
            - name: POD_NAME
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
          # From then on the container watches the node itself, and exits if as-veth goes off.
          startupProbe:
            exec:
              command: [wirenic-node, ready]
            periodSeconds: 5
            timeoutSeconds: 60
            failureThreshold: 120
          terminationMessagePolicy: FallbackToLogsOnError
          securityContext:
            capabilities:
              drop: [ALL]
              add: [NET_ADMIN, SYS_MODULE]
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            seccompProfile: {type: RuntimeDefault}
          resources:
            requests: {cpu: 10m, memory: 32Mi}
          volumeMounts:
            - {name: modules, mountPath: /lib/modules, readOnly: true}
            - {name: record, mountPath: /run/wirenic-node}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: modules
          hostPath: {path: /lib/modules, type: Directory}
        - name: record
          hostPath: {path: /run/wirenic-node, type: DirectoryOrCreate}
        - name: tmp
          emptyDir: {}
