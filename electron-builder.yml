# `npm run package` builds the installers of the system that it runs on, into release/. See docs/desktop.md.
appId: app.cellwire.editor
productName: Cellwire
directories:
  output: release
icon: editor/electron/icon.png
publish: null

# The package's own entry is the API.
extraMetadata:
  main: dist/electron/main.js

files:
  - dist/editor/**
  - dist/electron/**
  - diagrams/**
  - LICENSE
  # All else is bundled. esbuild builds a user's custom blocks at run time.
  - "!**/node_modules/!(esbuild|@esbuild){,/**}"

# esbuild is a program of its own, which can neither start from an archive nor read the examples in one.
asar: false
npmRebuild: false

electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  grantFileProtocolExtraPrivileges: false
  resetAdHocDarwinSignature: true

# A diagram may end in .cellwire in place of .json, which the app must not take from other programs.
fileAssociations:
  - ext: cellwire
    name: Cellwire diagram
    description: Cellwire diagram
    mimeType: application/x-cellwire
    role: Editor

linux:
  target: [AppImage, tar.gz]
  category: Science
  mimeTypes: [application/json]

mac:
  target: [dmg]
  category: public.app-category.developer-tools
  fileAssociations:
    - ext: json
      name: JSON diagram
      role: Editor
      rank: Alternate

win:
  target: [nsis]

nsis:
  oneClick: false
  # Windows takes file associations only from an installation for all users.
  perMachine: true
