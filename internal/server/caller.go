package server

import (
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// checkCaller says whether a request may spend CPU on parsing.
//
// The server has no login, so any site that its operator visits could send it requests. A browser names
// such a site as the origin, unless the site has made its own name resolve to this machine (DNS rebinding).
// Then that name is the request's host, so only known names are served, whatever the client. A service that
// has a token needs no such guard, and one that was opened to the network is meant to be reached by its name there.
func (o Options) checkCaller(r *http.Request) error {
	if o.DisableParse {
		return refuse(http.StatusForbidden, "this route is turned off by admin.parse")
	}
	var origins http.CrossOriginProtection
	if origins.Check(r) != nil {
		return refuse(http.StatusForbidden, "requests from other origins are refused")
	}
	host := (&url.URL{Host: r.Host}).Hostname()
	isHost := func(name string) bool { return strings.EqualFold(name, host) }
	switch {
	case o.takesAnyHost, net.ParseIP(host) != nil, isHost("localhost"), slices.ContainsFunc(o.Hosts, isHost):
		return nil
	case o.Service != nil:
		return refuse(http.StatusForbidden, "the host name %q is not in serve.hosts", host)
	}
	return refuse(http.StatusForbidden, "the host name %q is not in admin.hosts", host)
}

// withHostOf adds the host of a listening address, if it has one, to a list of names.
func withHostOf(address string, hosts []string) []string {
	if host, _, _ := net.SplitHostPort(address); host != "" {
		return append(slices.Clone(hosts), host)
	}
	return hosts
}
