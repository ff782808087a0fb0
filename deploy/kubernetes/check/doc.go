// Package check has only tests, of the manifests beside it. It is a module of its own, so that
// Kubernetes' types and Kustomize are no dependencies of arcstream.
package check
