#!/bin/sh
# For /usr/local/lib/headway. headway-can@.service runs it as `up BUS`, and then as `watch BUS`.
set -eu
bus=$2

up() {
    # On the car's own bus we must not even acknowledge. On the others we may be the only node that does.
    case $bus in *chassis) quiet=on ;; *) quiet=off ;; esac
    ip link set "$bus" down
    ip link set "$bus" type can bitrate "${BITRATE:-500000}" listen-only "${LISTEN_ONLY:-$quiet}"
    # Some drivers refuse this, gs_usb among them.
    ip link set "$bus" type can restart-ms 100 || echo "$bus cannot restart itself, so it will be watched"
    ip link set "$bus" up
}

watch() {
    while details=$(ip -details link show dev "$bus"); do
        case $details in
        *"restart-ms "[1-9]*) return ;;
        *BUS-OFF*)
            echo "$bus is bus-off; restarting it"
            ip link set "$bus" down
            ip link set "$bus" up
            ;;
        esac
        sleep 0.5
    done
}

case $1 in
up) up ;;
watch) watch ;;
*) echo "usage: $0 up|watch BUS" >&2 && exit 2 ;;
esac
