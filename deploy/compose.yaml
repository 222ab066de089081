# docker compose -f deploy/compose.yaml up --build
name: fecd

services:
  fecd:
    build: ..
    image: fecd
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 70s
    volumes: [/tmp]
    environment:
      FECD_API_KEYS: ${FECD_API_KEYS:-}
      FECD_THREADS: "2"
      FECD_MAX_MEMORY: 512MiB
    deploy:
      replicas: 3
      resources:
        limits: { cpus: "2", memory: 2g }

  nginx:
    image: nginxinc/nginx-unprivileged:1.27-alpine
    restart: unless-stopped
    depends_on:
      fecd: { condition: service_healthy }
    ports: ["127.0.0.1:8000:8080"]
    volumes: ["./nginx.conf:/etc/nginx/nginx.conf:ro"]
