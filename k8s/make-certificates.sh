#!/bin/sh
# Makes a CA for one cluster, and a certificate that its nodes can share, in a new folder.
set -eu
folder=${1:?usage: make-certificates.sh NEW_FOLDER}
umask 077
mkdir "$folder"
cd "$folder"
openssl req -x509 -newkey rsa:3072 -nodes -days 1825 -subj /CN=ionweave-ca -keyout ca.key -out ca.crt \
  -addext keyUsage=critical,keyCertSign
openssl req -x509 -newkey rsa:3072 -nodes -days 365 -subj /CN=ionweave-node -keyout tls.key -out tls.crt -CA ca.crt -CAkey ca.key \
  -addext basicConstraints=critical,CA:FALSE -addext extendedKeyUsage=serverAuth,clientAuth
