# docker build -t fbs . && docker run --rm fbs [fbsbench flags]
ARG GO_IMAGE=golang:1.26.8-bookworm
FROM ${GO_IMAGE}

WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
# Without cgo the build would quietly have no vector kernels.
RUN CGO_ENABLED=1 go build -trimpath -buildvcs=false -o /usr/local/bin/fbsbench ./cmd/fbsbench

USER 65534
ENTRYPOINT ["/usr/local/bin/fbsbench"]
