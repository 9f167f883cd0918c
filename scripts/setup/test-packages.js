/**
 * The system packages that the tests run.
 * @param {import("./system-packages.js").Catalogue} catalogue
 * @returns {import("./system-packages.js").SystemPackage[]}
 */
export function packagesForTests({ packagesForStart, isUbuntu }) {
  return [
    ...packagesForStart({ mpd: true, redis: true }),
    {
      name: isUbuntu() ? "chromium-browser" : "chromium",
      provides: ["chromium", "chromium-browser"],
    },
    { name: "mopidy", provides: ["mopidy"] },
    { name: "mopidy-mpd", provides: ["/usr/lib/python3/dist-packages/mopidy_mpd"] },
    { name: "docker-compose", provides: ["docker-compose"] },
    { name: "iproute2", provides: ["ip", "/usr/sbin/ip"] },
    { name: "openssl", provides: ["openssl"] },
    { name: "git", provides: ["git"] },
  ];
}
