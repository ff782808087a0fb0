package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/arcstream/arcstream/config"
)

func init() { subcommands = append(subcommands, newHealthCommand) }

func newHealthCommand() *cobra.Command {
	var (
		source  config.Source
		address string
		ready   bool
	)
	command := &cobra.Command{
		Use:   "health",
		Short: "Exit 0 if a running processor is healthy",
		Long: `Ask a running processor's /healthz, or its /readyz, and exit 0 if it answers 200.

This is the health check for an image that has no shell and no curl. It finds
the admin server as "run" does: by the flag, the variables or the config.`,
		Example: "  arcstream health\n  arcstream health --ready --admin 127.0.0.1:9464",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if address == "" {
				settings, err := source.Load()
				if err != nil {
					return err
				}
				address = settings.Admin.Listen
			}
			path := "/healthz"
			if ready {
				path = "/readyz"
			}
			return probeAdmin(command.Context(), command.OutOrStdout(), address, path)
		},
	}
	command.Flags().StringVar(&source.Path, "config", "", "the processor's config `file`")
	command.Flags().StringVar(&address, "admin", "", "the admin server's `host:port`")
	command.Flags().BoolVar(&ready, "ready", false, "ask whether it is ready, not only alive")
	return command
}

func probeAdmin(ctx context.Context, out io.Writer, address, path string) error {
	if address == config.AdminOff {
		return errors.New("the admin server is turned off, so there is nothing to ask")
	}
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return err
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+net.JoinHostPort(host, port)+path, nil)
	if err != nil {
		return err
	}
	client := http.Client{Timeout: 4 * time.Second, Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(io.LimitReader(response.Body, 4096)) // the status decides
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s answered %s: %s", path, response.Status, strings.TrimSpace(string(body)))
	}
	_, err = out.Write(body)
	return err
}
