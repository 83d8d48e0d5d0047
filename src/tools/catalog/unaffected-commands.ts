const COMMAND_GROUPS = {
  shell: `: . [ [[ alias break cd command continue declare dirs echo exit export false getopts hash kill let local popd
    printf pushd pwd read readonly return set shift shopt sleep source test trap true type ulimit umask unset wait which`,
  system: `7z awk base64 basename bzip2 cat chmod chown clear cls cmp comm copy cp curl cut date dd del df diff dirname du
    egrep erase expr file find grep gunzip gzip head hostname id install jq ln ls md md5sum mkdir mktemp more move mv
    nproc open patch printenv ps rd readlink realpath ren rename rg rm rmdir robocopy rsync scp sed seq sha1sum sha256sum
    shasum sort ssh stat tail tar tee touch tput tr tree uname uniq unzip wc wget whoami xcopy xz yq zip`,
  administration: `addgroup adduser apk apt apt-get brew chgrp choco dnf groupadd pip pip3 useradd usermod yum`,
  files: `bestzip chmodx clean-package clean-publish copy-and-watch copyfiles copyup cpr cpx cpx2 cpy cpy-cli cross-zip
    del-cli downlevel-dts genversion json make-dir make-dir-cli mkdirp move-file ncp premove renamer replace
    replace-in-file replace-in-files rexreplace rimraf shx symlink-dir trash trash-cli`,
  packageManagers: `corepack lerna lage moon npm nx pnpm rush turbo ultra wsrun yarn check-engine depcheck is-ci manypkg
    ncu npm-check npm-check-updates only-allow patch-package pinst sherif sort-package-json syncpack`,
  versionControl: `commit commitizen commitlint cz gh git git-cz husky husky-run lefthook nano-staged pre-commit
    pretty-quick simple-git-hooks`,
  releases: `auto auto-changelog beachball bumpp changelogen changelogithub changeset commit-and-tag-version
    conventional-changelog gh-pages lerna-changelog np ovsx pkg-pr-new release-it release-please semantic-release
    sentry-cli standard-version vsce`,
  styles: `autoprefixer cleancss csso cssnano lessc lightningcss node-sass postcss purgecss rtlcss sass stylus tailwind tcm
    typed-scss-modules unocss`,
  assets: `ejs handlebars html-minifier html-minifier-terser imagemin mjml pug sharp svgo svgr`,
  documentation: `all-contributors api-documenter apidoc compodoc docsify doctoc documentation docusaurus eleventy esdoc
    hugo jekyll jsdoc jsdoc2md license-checker markdown-link-check markdown-toc marked mdbook mint mintlify mkdocs pandoc
    redoc-cli redocly remark sphinx-build swagger-cli`,
  linters: `actionlint alex attw bundlesize bundlewatch dependency-cruiser depcruise dpdm editorconfig-checker gts
    hadolint jscpd jshint ls-lint madge markdownlint markdownlint-cli2 npmPkgJsonLint publint rome secretlint shellcheck
    size-limit sonar-scanner standard textlint ts-prune ts-standard ts-unused-exports type-coverage`,
  coverageUploads: `codacy-coverage coveralls lcov-result-merger`,
  generators: `antlr4 antlr4ts buf json2ts nearleyc openapi-generator-cli openapi-typescript pbjs pbts peggy pegjs protoc`,
  nativeBuilds: `cargo cmake cmake-js emcc go napi node-gyp node-gyp-build node-pre-gyp prebuild prebuildify wasm-pack`,
  minifiers: `terser uglifyjs`,
  services: `aws az browser-sync docker docker-compose gcloud helm http-server kill-port kubectl live-server open-cli opener
    podman serve sirv terraform wait-on wait-port`,
};

/** Whether `binary` works the same whatever the syntax of the sources, the module format and the compiler are. */
export function isUnaffectedCommand(binary: string): boolean {
  return Object.values(COMMAND_GROUPS).some((group) => group.split(/\s+/).includes(binary));
}

const METADATA_COMMANDS = ["chmod", "chmodx", "del", "del-cli", "premove", "rimraf", "rm", "trash", "trash-cli"];

/** Whether `binary` may copy or transform a file without the modules that the file imports. */
export function readsFileContent(binary: string): boolean {
  return isUnaffectedCommand(binary) && !METADATA_COMMANDS.includes(binary);
}
