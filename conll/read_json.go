package conll

type jsonOrigin struct{}
