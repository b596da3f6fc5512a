# SPDX-License-Identifier: GPL-2.0
#
# Two pods that know nothing of wirenic, and a Service between them.
apiVersion: v1
kind: Pod
metadata:
  name: server
  labels: {app: server}
spec:
  terminationGracePeriodSeconds: 1
  containers:
    - name: server
      image: localhost/my-test:test
      command: [sh, -c, "seq 200000 >/tmp/data && exec busybox httpd -f -p 8080 -h /tmp"]
---
apiVersion: v1
kind: Service
metadata:
  name: server
spec:
  clusterIP: 10.96.0.80
  selector: {app: server}
  ports:
    - {port: 80, targetPort: 8080}
---
apiVersion: v1
kind: Pod
metadata:
  name: client
spec:
  terminationGracePeriodSeconds: 1
  containers:
    - name: client
      image: localhost/my-test:test
      command: [busybox, sleep, inf]
