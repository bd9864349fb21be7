# Untested: no container engine has run this file.
# From the top of the repository: docker build -f deploy/Dockerfile -t kindred .
FROM rust:1-bookworm AS build
RUN apt-get update && apt-get install -y --no-install-recommends libclang-dev
WORKDIR /source
COPY Cargo.toml Cargo.lock README.md askama.toml ./
COPY src src
COPY vocab vocab
RUN --mount=type=cache,target=/target \
    cargo install --locked --path . --features rocksdb --target-dir /target --root /built

FROM debian:bookworm-slim
RUN useradd --system --uid 10001 kindred && install -d -o kindred /data
COPY --from=build /built/bin/kindred /usr/local/bin/kindred
USER kindred
VOLUME /data
EXPOSE 7878
ENTRYPOINT ["kindred"]
CMD ["serve", "--store", "/data/store", "--backup-dir", "/data/backups", "--bind", "0.0.0.0:7878"]
