# Microsoft's .NET images: pass their repository as --build-arg DOTNET=...
ARG DOTNET
FROM ${DOTNET}/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig global.json Directory.*.props ./
COPY src src
RUN dotnet publish src/Cli -c Release -o /app

FROM ${DOTNET}/runtime:10.0
COPY --from=build /app /app
COPY LICENSE THIRD-PARTY-NOTICES.md src/Reports/Toolkit/Assets/licences.txt /licenses/
# The image's own unprivileged user, by number so that Kubernetes can check it.
USER 1654
ENTRYPOINT ["/app/ionweave"]
