# SPDX-License-Identifier: GPL-2.0
#
# Runs a sweep's shards on the nodes that node.yaml has prepared. Fill in the image and the test's
# command, and read the verdict with "gather". Documentation/kubernetes.md has the steps.
apiVersion: batch/v1
kind: Job
metadata:
  name: sweep
  namespace: wirenic
spec:
  completionMode: Indexed
  # The number of shards. Change these two and SHARDS together.
  completions: 4
  parallelism: 4
  # A shard that has a report succeeds, whatever its verdict. One that could not run is tried again.
  backoffLimitPerIndex: 2
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions:
          - {type: DisruptionTarget, status: "True"}
      # Bad usage is the same on every try.
      - action: FailJob
        onExitCodes: {containerName: shard, operator: In, values: [2]}
  template:
    metadata:
      labels:
        app.kubernetes.io/name: wirenic-shard
    spec:
      restartPolicy: Never
      nodeSelector:
        wirenic: test
      tolerations:
        - {key: wirenic, operator: Exists}
      # A sweep chooses the settings of every new link on its node, so a node has room for one,
      # of whichever Job and namespace.
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              namespaceSelector: {}
              labelSelector:
                matchLabels:
                  app.kubernetes.io/name: wirenic-shard
      automountServiceAccountToken: false
      containers:
        - name: shard
          image: REGISTRY/my-test
          command: [wirenic-shard]
          # As for "wirenic sweep", less --shard and the format
          args: [--as-veth, --, /test.sh]
          env:
            - name: SHARDS
              value: "4"
          terminationMessagePolicy: FallbackToLogsOnError
          # The sweep reads /dev/kmsg, which no capability opens to a container, and a test's
          # "ip netns" mounts file systems.
          securityContext:
            privileged: true
