# Untested: no container engine has run this file.
# Load first: docker compose run --rm -T kindred load --store /data/store - < names.mrc
services:
  kindred:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    ports:
      - "127.0.0.1:7878:7878"
    environment:
      # Passed on if it is set where compose runs. Without it the server is read-only.
      - KINDRED_TOKEN
    volumes:
      - data:/data
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    stop_grace_period: 40s
    restart: unless-stopped

volumes:
  data:
