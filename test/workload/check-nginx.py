#!/usr/bin/env python3
"""check-nginx.py SIMULATOR: has nginx cache for made-up viewers, and replays its log.

With room for everything, the simulator must fetch as many bytes from the origin as nginx did.
"""

import csv
import http.client
import os
import random
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SKIPPED = 77
SLICE = 50_000  # bytes, and so the cache's chunk of 4 s at the catalog's rate
CONFIG = """
daemon off;
master_process off;
pid nginx.pid;
events {{}}
http {{
  client_body_temp_path body;
  proxy_temp_path proxy;
  fastcgi_temp_path fastcgi;
  uwsgi_temp_path uwsgi;
  scgi_temp_path scgi;
  proxy_cache_path cache keys_zone=media:10m inactive=1d;
  log_format sent '$body_bytes_sent $uri';
  log_format ranges '$remote_addr - $remote_user [$time_local] "$request" $status $body_bytes_sent '
                    '"$http_referer" "$http_user_agent" "$http_range"';
  server {{
    listen 127.0.0.1:{origin};
    root files;
    access_log origin.log sent;
  }}
  server {{
    listen 127.0.0.1:{proxy};
    access_log proxy.log ranges;
    location / {{
      slice {slice};
      proxy_cache media;
      proxy_cache_key $uri$slice_range;
      proxy_cache_valid 200 206 1d;
      proxy_set_header Range $slice_range;
      proxy_pass http://127.0.0.1:{origin};
    }}
  }}
}}
"""


def find_ports() -> tuple[int, int]:
    with socket.socket() as one, socket.socket() as other:
        one.bind(("127.0.0.1", 0))
        other.bind(("127.0.0.1", 0))
        return one.getsockname()[1], other.getsockname()[1]


def make_films(folder: Path, draw: random.Random) -> dict[str, int]:
    sizes = {f"/film{number}.mp4": draw.randrange(20 * SLICE, 80 * SLICE) for number in range(40)}
    (folder / "files").mkdir()
    (folder / "files/index.html").write_text("films")
    for name, size in sizes.items():
        with open(folder / "files" / name[1:], "wb") as file:
            file.truncate(size)
    rows = [f"{name},{size},{8 * SLICE // 4}\n" for name, size in sizes.items()]
    (folder / "catalog.csv").write_text("object,size,bitrate\n" + "".join(rows))
    return sizes


def watch(port: int, sizes: dict[str, int], draw: random.Random) -> int:
    """Plays viewings that skip and stop early, in ranges that do not fit the slices. Returns their bytes."""
    received = 0
    for viewer in range(150):
        link = http.client.HTTPConnection("127.0.0.1", port, timeout=60, source_address=(f"127.0.0.{viewer + 2}", 0))
        for page in ("/index.html", "/gone.mp4"):
            link.request("GET", page)
            link.getresponse().read()
        name = draw.choices(list(sizes), [1 / rank for rank in range(1, len(sizes) + 1)])[0]
        first = 0
        while first < sizes[name]:
            last = first + draw.randrange(20_000, 160_000)
            link.request("GET", f"{name}?viewer={viewer}", headers={"Range": f"bytes={first}-{last}"})
            received += len(link.getresponse().read())
            first = draw.choices([last + 1, draw.randrange(1, sizes[name]), sizes[name]], [8, 1, 1])[0]
        link.close()
    return received


def run_nginx(nginx: str, folder: Path, sizes: dict[str, int], draw: random.Random) -> int:
    origin, proxy = find_ports()
    (folder / "nginx.conf").write_text(CONFIG.format(origin=origin, proxy=proxy, slice=SLICE))
    # As root, nginx gives its folders to another user, but in one process it stays who it is.
    with subprocess.Popen([nginx, "-p", str(folder), "-c", "nginx.conf", "-e", "error.log"]) as server:
        try:
            while not (folder / "nginx.pid").exists():
                if server.poll() is not None:
                    raise SystemExit("nginx did not start")
                time.sleep(0.05)
            return watch(proxy, sizes, draw)
        finally:
            server.terminate()


def main() -> int:
    nginx = shutil.which("nginx", path=os.environ["PATH"] + ":/usr/sbin")
    if not nginx:
        print("skipped: nginx is not installed")
        return SKIPPED
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        draw = random.Random(1)
        received = run_nginx(nginx, folder, make_films(folder, draw), draw)
        replies = [line.split() for line in (folder / "origin.log").read_text().splitlines()]
        fetched = sum(int(sent) for sent, path in replies if path.startswith("/film"))
        flags = "--trace=proxy.log --catalog=catalog.csv --network=ideal --cache=chunk-lru --cacheSize=100% --out=out"
        flags += " --prefetch=on-demand --startup=0s"
        subprocess.run([os.path.abspath(sys.argv[1]), *flags.split()], cwd=folder, check=True)
        with open(folder / "out/summary.csv", encoding="utf-8") as file:
            summary = next(csv.DictReader(file))
    print(f"from the origin: nginx {fetched}, replayed {summary['backbone_bytes']}")
    print(f"to the viewers: nginx {received}, replayed {summary['viewed_bytes']}")
    agrees = abs(int(summary["backbone_bytes"]) / fetched - 1) <= 0.005
    return 0 if agrees and int(summary["viewed_bytes"]) == received and summary["sessions"] == "150" else 1


if __name__ == "__main__":
    sys.exit(main())
