"""An arcstream decoder plugin in Python, which wraps UDPipe's parser.

README.md, beside this file, says how to run it.
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

import decoder_pb2 as pb
import decoder_pb2_grpc as rpc
import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from ufal import udpipe

CONTRACT_VERSION = 1
MAX_MESSAGE = 256 << 20


def column(text: str, words: int) -> list[str]:
    """Split a text column. An empty one stands for a column of absent values."""
    return text.split("\0") if text else [""] * words


class Decoder(rpc.DecoderServicer):
    def Load(self, request: pb.LoadRequest, context: grpc.ServicerContext) -> pb.LoadResponse:
        refuse = grpc.StatusCode.FAILED_PRECONDITION
        if not request.model:
            context.abort(refuse, "this plugin needs a model: a .udpipe file")
        for name, value in request.options.items():
            if name != "beam_search" or not value.isdecimal():
                context.abort(refuse, f"{name}={value}: the only option is beam_search, a whole number")
        self.options = ";".join(f"{name}={value}" for name, value in request.options.items())
        self.model = udpipe.Model.load(request.model)
        if self.model is None:
            context.abort(refuse, f"{request.model} is not a whole UDPipe model")
        # With no model_hash, the host names the model by its file's SHA-256.
        return pb.LoadResponse(name="udpipe", summary="UDPipe's transition-based parser")

    def Parse(self, request: pb.ParseRequest, context: grpc.ServicerContext) -> pb.ParseResponse:
        columns = (request.forms, request.lemmas, request.upos, request.xpos, request.feats)
        rows = zip(*(column(text, sum(request.lengths)) for text in columns))
        response = pb.ParseResponse()
        labels: list[str] = []
        for index, length in enumerate(request.lengths):
            sentence = udpipe.Sentence()
            for _ in range(length):
                form, *tags = next(rows)
                word = sentence.addWord(form)
                word.lemma, word.upostag, word.xpostag, word.feats = tags
            error = udpipe.ProcessingError()
            if not self.model.parse(sentence, self.options, error):
                response.lengths.append(0)
                response.details.add(sentence=index, error=error.message)
                continue
            words = list(sentence.words)[1:]  # UDPipe puts the root first
            response.lengths.append(length)
            response.heads.extend(word.head for word in words)
            labels.extend(word.deprel for word in words)
        response.labels = "\0".join(labels)
        return response


def main() -> None:
    if os.environ.get("ARCSTREAM_PLUGIN") != "decoder":
        sys.exit("This is a plugin. Try it with: arcstream plugin test --model FILE -- python udpipe_plugin.py")
    server = grpc.server(ThreadPoolExecutor(4), options=[("grpc.max_receive_message_length", MAX_MESSAGE)])
    rpc.add_DecoderServicer_to_server(Decoder(), server)
    healthy = health.HealthServicer()
    healthy.set("plugin", health_pb2.HealthCheckResponse.SERVING)
    health_pb2_grpc.add_HealthServicer_to_server(healthy, server)

    socket = os.path.join(os.environ["PLUGIN_UNIX_SOCKET_DIR"], "plugin.sock")
    server.add_insecure_port(f"unix:{socket}")
    server.start()
    print(f"1|{CONTRACT_VERSION}|unix|{socket}|grpc", flush=True)

    # Standard input closes when the host stops this plugin, or dies.
    sys.stdin.read()
    os._exit(0)


if __name__ == "__main__":
    main()
