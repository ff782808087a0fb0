package main

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestHealthFollowsTheAdminServer(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/healthz" {
			http.Error(w, "no broker", http.StatusServiceUnavailable)
		}
	}))
	defer server.Close()
	t.Setenv("ARCSTREAM_ADMIN_LISTEN", strings.Replace(server.Listener.Addr().String(), "127.0.0.1", "0.0.0.0", 1))
	if _, _, err := runInProcess("", "health"); err != nil {
		t.Error(err)
	}
	if _, _, err := runInProcess("", "health", "--ready"); err == nil || !strings.Contains(err.Error(), "no broker") {
		t.Errorf("a processor that is not ready gave %v", err)
	}
}
