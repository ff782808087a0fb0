input:
  topics: [articles]
  fields: [title, body]
outputs:
  - topic: annotated
    format: json
    into: syntax
    relations: true
    omit: words
dead_letter:
  topic: articles.dead
