package main

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/arcstream/arcstream/internal/server"
	"github.com/arcstream/arcstream/internal/status"
)

func init() { subcommands = append(subcommands, newStatusCommand) }

func newStatusCommand() *cobra.Command {
	var (
		address string
		tokens  string
		files   []string
		asJSON  bool
		timeout time.Duration
	)
	command := &cobra.Command{
		Use:   "status",
		Short: "Show what a running processor has loaded",
		Long: `Show a running processor's config hash, decoders, routes and last reload.

With --wait-for, wait until the processor is ready and runs the present content
of a config, a model or a plugin's program. The exit status is 1 if it refuses
that content, or the time runs out.`,
		Example: `  arcstream status
  arcstream status --admin 127.0.0.1:9464 --json
  mv new.model en.model && arcstream status --wait-for en.model`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			address = cmp.Or(address, os.Getenv("ARCSTREAM_ADMIN"), os.Getenv("ARCSTREAM_ADMIN_LISTEN"), "127.0.0.1:9464")
			if tokens != "" {
				var err error
				if address, err = withToken(address, tokens); err != nil {
					return err
				}
			}
			ctx, cancel := context.WithTimeout(command.Context(), timeout)
			defer cancel()
			report, body, err := awaitStatus(ctx, address, files)
			switch {
			case body == nil:
			case asJSON:
				_, _ = command.OutOrStdout().Write(body)
			default:
				printStatus(command.OutOrStdout(), report)
			}
			return err
		},
	}
	flags := command.Flags()
	flags.StringVar(&address, "admin", "", "the admin server's `host:port` (default $ARCSTREAM_ADMIN, or 127.0.0.1:9464)")
	flags.StringVar(&tokens, "token-file", "", "the `file` of the tokens, for a service that wants one")
	flags.StringArrayVar(&files, "wait-for", nil, "wait until this `file`'s content is running; may be repeated")
	flags.DurationVar(&timeout, "timeout", 30*time.Second, "how long to wait")
	flags.BoolVar(&asJSON, "json", false, "print the server's JSON")
	return command
}

// withToken makes a file's first token the password of an address, which a service takes as well as a header.
func withToken(address, file string) (string, error) {
	tokens, err := server.ReadTokens(file)
	if err != nil {
		return "", err
	}
	service, err := url.Parse(withScheme(address))
	if err != nil {
		return "", err
	}
	service.User = url.UserPassword("", tokens[0])
	return service.String(), nil
}

func withScheme(address string) string {
	if strings.Contains(address, "://") {
		return address
	}
	return "http://" + address
}

// awaitStatus returns the last status that it got, even beside an error.
func awaitStatus(ctx context.Context, address string, files []string) (report status.Report, body []byte, err error) {
	if len(files) == 0 {
		return fetchStatus(ctx, address)
	}
	hashes := make([]string, len(files))
	for i, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			return report, nil, err
		}
		hashes[i] = fmt.Sprintf("%x", sha256.Sum256(content))
	}
	waiting := errors.New("there was no answer")
	for {
		next, nextBody, err := fetchStatus(ctx, address)
		if err == nil {
			report, body = next, nextBody
			var refused bool
			if refused, waiting = checkRunning(report, files, hashes); refused || waiting == nil {
				return report, body, waiting
			}
		} else if ctx.Err() == nil {
			waiting = err
		}
		select {
		case <-ctx.Done():
			return report, body, fmt.Errorf("gave up waiting: %w", waiting)
		case <-time.After(50 * time.Millisecond):
		}
	}
}

// checkRunning says what there is still to wait for, and whether waiting is in vain.
func checkRunning(report status.Report, files, hashes []string) (refused bool, err error) {
	for i, hash := range hashes {
		running := hash == report.ConfigHash || slices.ContainsFunc(report.Decoders, func(decoder status.Decoder) bool {
			return hash == decoder.ModelSHA256 || hash == decoder.ProgramSHA256
		})
		if running {
			continue
		}
		// Only a refusal lists files.
		if last := report.LastReload; last != nil && !report.Pending && slices.Contains(slices.Collect(maps.Values(last.Files)), hash) {
			return true, fmt.Errorf("%s was refused: %s", files[i], last.Error)
		}
		return false, fmt.Errorf("the processor does not run the content of %s", files[i])
	}
	if !report.Ready {
		return false, errors.New("the processor is not ready: " + report.Reason)
	}
	return false, nil
}

func fetchStatus(ctx context.Context, address string) (report status.Report, body []byte, err error) {
	address = withScheme(address)
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, strings.TrimSuffix(address, "/")+"/status", nil)
	if err != nil {
		return report, nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return report, nil, fmt.Errorf("no processor answers (--admin names its admin server): %w", err)
	}
	defer response.Body.Close()
	if body, err = io.ReadAll(io.LimitReader(response.Body, 16<<20)); err != nil {
		return report, nil, err
	}
	if response.StatusCode != http.StatusOK || json.Unmarshal(body, &report) != nil || len(report.Decoders) == 0 && report.Reason == "" {
		return report, nil, fmt.Errorf("%s answered %s, and not with a processor's status", request.URL.Redacted(), response.Status)
	}
	return report, body, nil
}

func printStatus(out io.Writer, report status.Report) {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	defer table.Flush()
	ready := "yes"
	if !report.Ready {
		ready = "no: " + report.Reason
	}
	fmt.Fprintf(table, "config\t%s\nready\t%s\n", cmp.Or(report.ConfigHash, "(no file)"), ready)
	fmt.Fprintf(table, "reloads\t%d applied, %d refused\n", report.Reloads.Applied, report.Reloads.Refused)
	if report.Pending {
		fmt.Fprintln(table, "\tanother is under way")
	}
	if last := report.LastReload; last != nil {
		fmt.Fprintf(table, "last reload\t%s at %s\n", last.Result, last.Time.Format(time.RFC3339))
		if len(last.Changed) > 0 {
			fmt.Fprintf(table, "\tchanged: %s\n", strings.Join(last.Changed, ", "))
		}
		for line := range strings.Lines(last.Error) {
			fmt.Fprintf(table, "\t%s\n", strings.TrimSpace(line))
		}
	}

	var notes []string
	fmt.Fprintln(table, "\nDECODER\tPLUGIN\tMODEL\tSTATE\tPID\tSENTENCES\tWORDS\tERRORS\tRESTARTS")
	for _, d := range report.Decoders {
		if d.Shadow {
			d.Name += " (shadow)"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%d\t%d\t%d\t%d\t%d\n", d.Name, d.Plugin, d.Model, d.State, d.PID, d.Sentences, d.Words, d.Errors, d.Restarts)
		if d.LastError != "" {
			notes = append(notes, fmt.Sprintf("decoder %s, last failure: %s", d.Name, d.LastError))
		}
	}
	fmt.Fprintln(table, "\nROUTE\tDECODER\tRECORDS\tCANARY\tFALLBACK\tON LAG")
	for _, r := range report.Routes {
		fmt.Fprintf(table, "%s\t%s\t%d\t%d\t%d\t%d\n", r.Name, r.Decoder, r.Records, r.Canary, r.Fallback, r.OnLag)
		for _, topic := range slices.Sorted(maps.Keys(r.Fingerprints)) {
			notes = append(notes,
				fmt.Sprintf("route %s writes %s with the fingerprint %s", r.Name, topic, r.Fingerprints[topic]))
		}
		if r.Degraded {
			notes = append(notes, fmt.Sprintf("route %s is on its faster decoder, because of lag", r.Name))
		}
		if s := r.Shadow; s != nil {
			notes = append(notes, fmt.Sprintf(
				"route %s, shadow %s: %.1f%% of %d heads agree, %.1f%% with labels; %.0f words/s against %.0f; %d sentences skipped, %d failed",
				r.Name, s.Decoder, 100*s.HeadAgreement, s.Words, 100*s.LabelAgreement, s.WordsPerSecond, s.LiveWordsPerSecond, s.Skipped, s.Failed))
			for _, l := range s.Layers {
				notes = append(notes, fmt.Sprintf("  %s: %d of %d differ", l.Layer, l.Differences, l.Live))
			}
		}
	}
	if len(notes) > 0 {
		fmt.Fprintf(table, "\n%s\n", strings.Join(notes, "\n"))
	}
}
