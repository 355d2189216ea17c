#!/bin/bash
# Runs any Ionweave job on the nodes of its allocation: the coordinator here, and one sampler on each node with all of its CPUs.
#
#   sbatch --nodes=4 --cpus-per-task=16 --mem=16G slurm/ionweave.sbatch annotate features.csv --polarity positive --out results
#
# IONWEAVE names the program, if it is not on the PATH. A job that is requeued resumes from its checkpoints.
#SBATCH --job-name=ionweave
#SBATCH --ntasks-per-node=1
#SBATCH --requeue
#SBATCH --no-kill
#SBATCH --open-mode=append
set -uo pipefail

fail() {
  echo "error: $1" >&2
  exit 2
}

# Runs on each node. Standard input brings the job's key and certificate, so that they touch no disk, and closes when the job is over.
# shellcheck disable=SC2317 # srun calls it.
sampler() {
  local identity='' line node
  while IFS= read -r line && [ -n "$line" ]; do identity+=$line$'\n'; done
  while true; do
    "$@" --threads "$SLURM_CPUS_ON_NODE" \
      --tls-cert <(echo "$identity") --tls-key <(echo "$identity") --tls-ca <(echo "$identity") < /dev/null &
    node=$!
    while kill -0 "$node" 2> /dev/null; do
      # A status above 128 is the time running out; any other means that the input has closed.
      read -r -t 1
      if [ $? -le 128 ]; then
        kill "$node"
        wait "$node"
        return 0
      fi
    done
    # A sampler that died is started again, unless it was refused.
    wait "$node"
    [ $? -ne 2 ] || return 2
  done
}

# Jobs that share a node start from different ports, and pass over those that are in use.
free_port() {
  local port=$((20000 + SLURM_JOB_ID % 1000 * 10))
  while grep -qs "^ *[0-9]*: [0-9A-F]*:$(printf %04X $port) " /proc/net/tcp /proc/net/tcp6; do port=$((port + 1)); done
  echo $port
}

[[ -n ${SLURM_JOB_ID:-} && $# -gt 0 ]] || fail "Submit this as: sbatch [SLURM_OPTIONS] ionweave.sbatch COMMAND ARGUMENTS..."
ionweave=$(command -v "${IONWEAVE:-ionweave}") || fail "${IONWEAVE:-ionweave} was not found. Put it on the PATH, or name it in IONWEAVE."

# A certificate that is its own CA admits this job's nodes and no others.
identity=$(openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 365 -subj "/CN=ionweave-$SLURM_JOB_ID" \
  -keyout - 2> /dev/null) || fail "openssl could not make the job's certificate. Install it, or load its module."

# The address at which Slurm itself reaches this node.
host=${IONWEAVE_HOST:-$(scontrol show node "$SLURMD_NODENAME" | sed -n 's/.*NodeAddr=\([^ ]*\).*/\1/p')}
[ -n "$host" ] || fail "scontrol gave no address for $SLURMD_NODENAME. Name one that the other nodes reach in IONWEAVE_HOST."
port=$(free_port)
failure_timeout=${IONWEAVE_FAILURE_TIMEOUT:-10}

exec {samplers_input}> >(
  exec srun --nodes="$SLURM_JOB_NUM_NODES" --ntasks="$SLURM_JOB_NUM_NODES" --ntasks-per-node=1 --whole --cpu-bind=none \
    --export=ALL --input=all --label --no-kill --kill-on-bad-exit=0 --wait=0 \
    bash -c "$(declare -f sampler); sampler \"\$@\"" sampler "$ionweave" node --join "$host:$port" --failure-timeout "$failure_timeout"
)
samplers=$!
printf '%s\n\n' "$identity" >&$samplers_input

"$ionweave" "$@" --listen "0.0.0.0:$port" --advertise "$host:$port" --failure-timeout "$failure_timeout" \
  --tls-cert <(echo "$identity") --tls-key <(echo "$identity") --tls-ca <(echo "$identity") {samplers_input}>&-
status=$?

# A node that hangs must not hold the job up. Slurm ends whatever is left.
exec {samplers_input}>&-
for _ in $(seq 100); do
  kill -0 $samplers 2> /dev/null || break
  sleep 0.2
done
exit $status
