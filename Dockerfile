FROM --platform=$BUILDPLATFORM golang:1.26 AS build
# Lets Go fetch the release that go.mod asks for, should the image's be older.
ENV GOTOOLCHAIN=auto
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETARCH
ARG VERSION
RUN GOARCH="$TARGETARCH" VERSION="$VERSION" scripts/image-root.sh /image

FROM scratch
COPY --from=build /image /
USER 65532:65532
WORKDIR /tmp
# Loopback inside a container could not be reached by a probe or a published port.
# "serve" takes the same port, so that one health check suits both.
ENV PATH=/usr/bin ARCSTREAM_ADMIN_LISTEN=0.0.0.0:9464 ARCSTREAM_SERVE_LISTEN=0.0.0.0:9464
EXPOSE 9464
HEALTHCHECK --interval=15s --timeout=5s --start-period=10s CMD ["arcstream", "health"]
ENTRYPOINT ["arcstream"]
CMD ["run"]
