version: v2
clean: true
plugins:
  - local: node_modules/.bin/protoc-gen-ts_proto
    out: proto/generated
    opt:
      - outputServices=grpc-js
      - importSuffix=.js
      - esModuleInterop=true
      - env=node
      - oneof=unions-value
      - outputJsonMethods=false
      - outputPartialMethods=false
      - comments=false
