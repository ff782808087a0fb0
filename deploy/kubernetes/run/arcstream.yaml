kafka:
  brokers: ["kafka:9092"]
  group: arcstream
input:
  topics: [articles]
  fields: [title, body]
outputs:
  - {topic: articles.parsed, into: syntax, entities: true, relations: true, omit: words}
dead_letter:
  topic: articles.dead
# The page lets whoever can reach the port spend CPU, and the port is open to the cluster.
admin:
  parse: false

# A change below this line is taken up without a restart.
decoders:
  main: {plugin: third-order}
routes:
  - {name: main, decoder: main}
