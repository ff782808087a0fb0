outputs:
  - {topic: parses, format: json, terms: true}
