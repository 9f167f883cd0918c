export interface FeedItem {
  title: string;
  /** The default is `TITLE.mp3`, beside the feed. */
  url?: string;
  guid?: string;
  date?: string;
  duration?: string | number;
}

export function rss(items: FeedItem[]): string {
  const tag = (name: string, text?: string | number) =>
    text === undefined ? "" : `<${name}>${text}</${name}>`;
  const itemXml = ({ title, url = `${title}.mp3`, guid, date, duration }: FeedItem) =>
    tag(
      "item",
      `${tag("title", title)}${tag("guid", guid)}${tag("pubDate", date)}${tag("itunes:duration", duration)}` +
        `<enclosure url="${url}" type="audio/mpeg"/>`,
    );
  return `<rss version="2.0"><channel><title>Show</title>${items.map(itemXml).join("\n")}</channel></rss>`;
}
