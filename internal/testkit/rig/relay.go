//go:build unix

package rig

import (
	"bufio"
	"context"
	"encoding/binary"
	"io"
	"net"
	"strconv"
	"strings"
)

// relay stands in front of the controller, until its listener is closed, and
// passes each connection over the link of the node that made it.
//
// A relay for each broker would not do. The controller tells the brokers its own
// address, and from then on they fetch its log from there.
func relay(listener net.Listener, nodes []*node) {
	for {
		near, err := listener.Accept()
		if err != nil {
			return
		}
		go func() {
			defer near.Close()
			requests := bufio.NewReader(near)
			caller := callerOf(requests)
			for _, n := range nodes {
				if caller == strconv.Itoa(int(n.id)) {
					n.toController.carry(near, requests)
				}
			}
		}()
	}
}

// callerOf peeks at the first request of a connection, and returns the number of
// the node that sent it. Node 3 gives its client id as "3" or "raft-client-3".
func callerOf(requests *bufio.Reader) string {
	// Before the id come the size, key, version and correlation id, and the id's length.
	const lengthAt, idAt = 12, 14
	header, err := requests.Peek(idAt)
	if err != nil {
		return ""
	}
	header, err = requests.Peek(idAt + int(binary.BigEndian.Uint16(header[lengthAt:])))
	if err != nil {
		return ""
	}
	id := string(header[idAt:])
	return id[strings.LastIndex(id, "-")+1:]
}

// carry returns when either end hangs up, in whatever way, or the link is cut.
func (l *link) carry(near net.Conn, requests io.Reader) {
	far, err := l.dial(context.Background())
	if err != nil {
		return
	}
	go func() {
		defer far.Close()
		_, _ = io.Copy(far, requests)
	}()
	_, _ = io.Copy(near, far)
}
