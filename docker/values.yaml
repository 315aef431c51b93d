# Values for JupyterHub's Helm chart, https://z2jh.jupyter.org. See docs/docker.md.
# Add your own for sign-in and HTTPS: left alone, the chart lets anybody in.
singleuser:
  image:
    name: registry.example.org/hiddenvi # Where you pushed the image.
    tag: "1"
  cmd: [hiddenvi, lab, --dir, course, --hub]
  uid: 1000
  startTimeout: 600
  storage:
    homeMountPath: /home/student
    capacity: 1Gi
  cpu:
    guarantee: 0.25
    limit: 2
  memory:
    guarantee: 1G
    limit: 4G

hub:
  config:
    Spawner:
      http_timeout: 300 # A whole class may start at once.
