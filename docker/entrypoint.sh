#!/bin/bash
set -e
source /opt/headway/install/setup.bash
exec "$@"
