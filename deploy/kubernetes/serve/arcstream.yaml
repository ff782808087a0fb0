# These fit the container's limit of memory.
serve:
  request_bytes: 8MiB
  queue_bytes: 64MiB

# A change below this line is taken up without a restart.
decoders:
  main: {plugin: third-order}
routes:
  - {name: main, decoder: main}
