/** Written from the Python package at build time, by explorer.py. */
declare const COEVO: {
  presets: Record<string, Record<string, number>>;
  parameters: Record<string, { long_name: string; units: string }>;
  positive: string[];
  ranges: string[];
  leastSites: number;
  most: { sites: number; steps: number; cells: number };
  edgeSlack: number;
  hotFrom: number;
  coldBelow: number;
};
