#!/usr/bin/env bash
# Sends a.png through one Direwolf to a file of sound, and plays that to another. Run it in a
# network namespace: through_direwolf.sh JSCD PACK-OPTIONS...
set -eu
jscd=$1
shift
ip link set lo up
trap 'kill $(jobs -p) 2> /dev/null || true' EXIT

until_true() {
  for _ in $(seq 600); do "$@" && return || sleep 0.1; done
  cat ./*.log >&2
  exit 1
}
has_sent() { [ "$(grep -ac '>JSCD' sent.log)" -ge 16 ]; }
has_settled() { size=$(stat -c %s air.raw) && sleep 0.7 && [ "$size" = "$(stat -c %s air.raw)" ]; }

export ALSA_CONFIG_PATH=$PWD/alsa.conf
cat > alsa.conf << END
pcm.nowhere { type null }
pcm.air { type file; slave.pcm nowhere; file "$PWD/air.raw" }
END
settings() { printf 'ADEVICE stdin %s\nARATE 48000\nMODEM 9600\nKISSPORT %s\nAGWPORT 0\nFULLDUP ON\n' "$@"; }
settings air 8001 > sender.conf
settings nowhere 8002 > receiver.conf
mkfifo silence sound
exec 3<> silence 4<> sound

direwolf -t 0 -c sender.conf <&3 > sent.log 2>&1 &
direwolf -t 0 -c receiver.conf <&4 > heard.log 2>&1 &
until_true grep -q 'Ready to accept KISS' sent.log
until_true grep -q 'Ready to accept KISS' heard.log
"$jscd" unpack tcp://127.0.0.1:8002 &
"$jscd" pack a.png "$@" --symbol-rate 9600 -o tcp://127.0.0.1:8001
until_true has_sent
until_true has_settled
until_true grep -q 'Attached to KISS' heard.log
{ cat air.raw; head -c 96000 /dev/zero; } >&4
until_true grep -qs '"final": true' -r received
has_heard() { [ "$(grep -ac '>JSCD' heard.log)" -ge 16 ]; }
until_true has_heard
