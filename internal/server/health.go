package server

import (
	"fmt"
	"net/http"
)

// serveLiveness never fails for an outage of something else, since a restart would not end that.
func serveLiveness(w http.ResponseWriter, _ *http.Request) { writeText(w, http.StatusOK, "ok") }

func (o Options) serveReadiness(w http.ResponseWriter, _ *http.Request) {
	if err := o.Ready(); err != nil {
		writeText(w, http.StatusServiceUnavailable, err.Error())
		return
	}
	writeText(w, http.StatusOK, "ready")
}

func writeText(w http.ResponseWriter, status int, text string) {
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(status)
	fmt.Fprintln(w, text)
}
