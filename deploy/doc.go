// Package deploy has only tests, of the files that are shipped for a deployment.
package deploy
