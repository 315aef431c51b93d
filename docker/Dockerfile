# The course, set up and ready to run with no network. See docs/docker.md.
# From the root of a clone: docker build -f docker/Dockerfile -t hiddenvi .

FROM docker.io/library/golang:1.26.8-trixie AS go

FROM docker.io/library/debian:13.8-slim

# Debian withdraws superseded packages, so pins here would break the build at the next security fix.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates python3-venv tini \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 1000 --gid 0 --no-create-home --shell /bin/bash student \
    && install -d -o 1000 -g 0 -m 775 /home/student /opt/hiddenvi
COPY --from=go /usr/local/go /usr/local/go

# Programs and caches live in /opt/hiddenvi, so a volume on /home/student hides none of them.
ENV HOME=/home/student \
    LANG=C.UTF-8 \
    SHELL=/bin/bash \
    PATH=/opt/hiddenvi/go/bin:/usr/local/go/bin:$PATH \
    GOPATH=/opt/hiddenvi/go \
    GOCACHE=/opt/hiddenvi/go-build \
    GOTOOLCHAIN=local \
    HIDDENVI_HOME=/opt/hiddenvi/home \
    HIDDENVI_STATE=/home/student/.hiddenvi
USER 1000
WORKDIR /home/student

# After set-up:
# - import Jupyter once, so that no container has to compile it;
# - empty the home directory, so that each user gets a signing key of their own;
# - date Go's cache in the future, or Go would drop what had not been used for five days;
# - let group 0 do what the owner can, so that `docker run --user` works with any number.
COPY --chown=1000:0 . /opt/hiddenvi/source
RUN export PIP_NO_CACHE_DIR=1 \
    && go -C /opt/hiddenvi/source install -buildvcs=false -ldflags=-s . \
    && hiddenvi lab --dir course --setup-only \
    && hiddenvi lab --dir course --setup-only --hub \
    && hiddenvi grade --setup-only \
    && for python in "$HIDDENVI_HOME"/jupyter-*/bin/python; do \
        "$python" -c "import jupyterlab.labapp, nbconvert" || exit; done \
    && find /home/student -mindepth 1 -delete \
    && find "$GOCACHE" -type f -exec touch -d 2100-01-01 {} + \
    && chmod -R g=u "$GOPATH" "$GOCACHE" "$HIDDENVI_HOME"

EXPOSE 8888
ENTRYPOINT ["tini", "--"]
CMD ["hiddenvi", "lab", "--dir", "course", "--ip", "0.0.0.0", "--port", "8888", "--no-browser"]
