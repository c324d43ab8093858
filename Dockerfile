FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        fonts-liberation2 libharfbuzz-subset0 libpango-1.0-0 libpangoft2-1.0-0 \
    && rm -rf /var/lib/apt/lists/*

COPY requirements.txt /src/
RUN pip install --no-cache-dir -r /src/requirements.txt
COPY . /src
RUN pip install --no-cache-dir --no-deps /src && rm -rf /src

RUN useradd --create-home --uid 1000 predel && install -d -o predel -g predel -m 700 /data
USER predel
WORKDIR /data
# The compiled dispersion kernel is cached in the volume, so only the first run compiles it.
ENV PREDEL_DATA_DIR=/data XDG_CACHE_HOME=/data/cache PYTHONUNBUFFERED=1
EXPOSE 8000
CMD ["predel", "web", "--host", "0.0.0.0", "--port", "8000"]
