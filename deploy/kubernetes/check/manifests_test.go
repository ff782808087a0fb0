package check

import (
	"bufio"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	apps "k8s.io/api/apps/v1"
	core "k8s.io/api/core/v1"
	policy "k8s.io/api/policy/v1"
	"sigs.k8s.io/kustomize/api/krusty"
	"sigs.k8s.io/kustomize/kyaml/filesys"
	"sigs.k8s.io/yaml"

	strict "sigs.k8s.io/json"
)

var update = flag.Bool("update", false, "copy the alerts into the component for Prometheus")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// manifests are those of one build. The two operators' kinds are not Kubernetes' own, and stay untyped.
type manifests struct {
	deployments []apps.Deployment
	services    []core.Service
	configMaps  []core.ConfigMap
	budgets     []policy.PodDisruptionBudget
	others      map[string]string
}

// decodeInto refuses unknown and repeated fields, and minds their case, as the API server does.
func decodeInto[T any](t *testing.T, list *[]T, data []byte) {
	var object T
	if faults, err := strict.UnmarshalStrict(data, &object); err != nil || len(faults) > 0 {
		t.Errorf("%T: %v %v", object, err, faults)
	}
	*list = append(*list, object)
}

func build(t *testing.T, folder string) manifests {
	built, err := krusty.MakeKustomizer(krusty.MakeDefaultOptions()).Run(filesys.MakeFsOnDisk(), "../"+folder)
	if err != nil {
		t.Fatal(err)
	}
	m := manifests{others: map[string]string{}}
	for _, resource := range built.Resources() {
		switch data := must(resource.MarshalJSON()); resource.GetApiVersion() + " " + resource.GetKind() {
		case "apps/v1 Deployment":
			decodeInto(t, &m.deployments, data)
		case "v1 Service":
			decodeInto(t, &m.services, data)
		case "v1 ConfigMap":
			decodeInto(t, &m.configMaps, data)
		case "policy/v1 PodDisruptionBudget":
			decodeInto(t, &m.budgets, data)
		default:
			m.others[resource.GetKind()] = string(data)
		}
	}
	return m
}

func TestEachBaseFitsTogether(t *testing.T) {
	for _, base := range []string{"run", "serve"} {
		m := build(t, base)
		pod := m.deployments[0].Spec.Template
		selectors := []map[string]string{m.deployments[0].Spec.Selector.MatchLabels, m.budgets[0].Spec.Selector.MatchLabels}
		for _, service := range m.services {
			selectors = append(selectors, service.Spec.Selector)
		}
		for _, selector := range selectors {
			if !reflect.DeepEqual(selector, pod.Labels) {
				t.Errorf("%s: the selector %v is not the pods' %v", base, selector, pod.Labels)
			}
		}
		container := pod.Spec.Containers[0]
		if !*pod.Spec.SecurityContext.RunAsNonRoot || !*container.SecurityContext.ReadOnlyRootFilesystem || len(m.others) > 0 {
			t.Errorf("%s: it may run as root or write its image, or needs an operator: %v", base, m.others)
		}
		if name := pod.Spec.Volumes[0].ConfigMap.Name; name != "arcstream-"+base || name != m.configMaps[0].Name {
			t.Errorf("%s: the config is %s, so a change to it would not be a live swap", base, name)
		}
	}
}

func TestTheComponentsSuitTheBases(t *testing.T) {
	m := build(t, "example")
	if len(m.others) != 3 || m.deployments[0].Spec.Replicas != nil || m.deployments[1].Spec.Replicas == nil {
		t.Fatalf("the example has %v, and the deployments %v", m.others, m.deployments)
	}
	var config struct {
		Kafka struct {
			Brokers []string
			Group   string
		}
		Input struct{ Topics []string }
	}
	if err := yaml.Unmarshal(must(os.ReadFile("../run/arcstream.yaml")), &config); err != nil {
		t.Fatal(err)
	}
	for key, value := range map[string]string{
		"bootstrapServers": config.Kafka.Brokers[0], "consumerGroup": config.Kafka.Group, "topic": config.Input.Topics[0],
	} {
		if !strings.Contains(m.others["ScaledObject"], fmt.Sprintf("%q:%q", key, value)) {
			t.Errorf("the scaler's %s is not the config's %s", key, value)
		}
	}
}

func TestTheOperatorsRulesAreTheAlerts(t *testing.T) {
	const file, head = "../prometheus/rules.yaml", `# "make manifests" copies these from deploy/alerts.yaml. Change them there.
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: arcstream
spec:
`
	_, alerts, _ := strings.Cut(string(must(os.ReadFile("../../alerts.yaml"))), "\ngroups:")
	want := head + regexp.MustCompile(`(?m)^.`).ReplaceAllString("groups:"+alerts, "  $0")
	if *update {
		if err := os.WriteFile(file, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if string(must(os.ReadFile(file))) != want {
		t.Error(`the rules are not the alerts: run "make manifests"`)
	}
}

// pod is a deployment's container as a process, with its config mounted as the kubelet does that.
type pod struct {
	*exec.Cmd
	volume, address string
}

// mount writes a new version of the config, and flips the one link through which its files are reached.
func (p *pod) mount(t *testing.T, files map[string]string) {
	version := must(os.MkdirTemp(p.volume, "..version"))
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(version, name), []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
		_ = os.Symlink(filepath.Join("..data", name), filepath.Join(p.volume, name)) // It stays from the first time.
	}
	link := filepath.Join(p.volume, "..data")
	if os.Symlink(version, link+"_tmp") != nil || os.Rename(link+"_tmp", link) != nil {
		t.Fatal("the link cannot be flipped")
	}
}

// start runs the container's command line, on loopback and a free port. A processor gets a broker of its own.
func start(t *testing.T, binary string, container core.Container, config map[string]string) *pod {
	p := &pod{volume: t.TempDir()}
	p.mount(t, config)
	port := fmt.Sprint("0.0.0.0:", container.Ports[0].ContainerPort)
	line := strings.Join(container.Args, " ")
	if !strings.Contains(line, port) {
		t.Fatalf("%q does not listen on the container's port", line)
	}
	line = strings.NewReplacer(container.VolumeMounts[0].MountPath, p.volume, port, "127.0.0.1:0").Replace(line)
	if container.Args[0] == "run" {
		line += " --embedded --brokers 127.0.0.1:0"
	}
	p.Cmd = exec.CommandContext(t.Context(), binary, strings.Fields(line)...)
	log := bufio.NewScanner(must(p.StderrPipe()))
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	for p.address == "" && log.Scan() {
		var event struct{ Address, Message string }
		_ = json.Unmarshal(log.Bytes(), &event)
		if slices.Contains([]string{"admin server listening", "service listening"}, event.Message) {
			p.address = event.Address
		}
		t.Log(log.Text())
	}
	if p.address == "" {
		t.Fatal("it has not started")
	}
	return p
}

func (p *pod) await(t *testing.T, path, part string) {
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		response, err := http.Get("http://" + p.address + path)
		if err != nil {
			t.Fatal(err)
		}
		body := must(io.ReadAll(response.Body))
		response.Body.Close()
		if response.StatusCode == http.StatusOK && strings.Contains(string(body), part) {
			return
		}
	}
	t.Fatalf("%s never gave 200 with %q", path, part)
}

func TestEachContainerPassesItsProbesSwapsLiveAndStops(t *testing.T) {
	binary := filepath.Join(t.TempDir(), "arcstream")
	if output, err := exec.Command("go", "-C", "../../..", "build", "-o", binary, "./cmd/arcstream").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	for _, base := range []string{"run", "serve"} {
		m := build(t, base)
		container, config := m.deployments[0].Spec.Template.Spec.Containers[0], m.configMaps[0].Data
		p := start(t, binary, container, config)
		for _, probe := range []*core.Probe{container.StartupProbe, container.LivenessProbe, container.ReadinessProbe} {
			if probe.HTTPGet.Port.StrVal != container.Ports[0].Name {
				t.Errorf("%s: a probe has the port %v", base, probe.HTTPGet.Port)
			}
			p.await(t, probe.HTTPGet.Path, "")
		}
		p.mount(t, map[string]string{"arcstream.yaml": strings.Replace(config["arcstream.yaml"], "third-order", "mst", 1)})
		p.await(t, "/status", `"plugin": "mst"`)
		if err := p.Process.Signal(syscall.SIGTERM); err != nil || p.Wait() != nil {
			t.Errorf("%s has not stopped cleanly: %v", base, p.ProcessState)
		}
	}
}
