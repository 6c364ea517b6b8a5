# The dispatcher asks the IWF for a regroup of unit-north and unit-south.
fragment: joint-request
defaults: { regroup: joint, template: template }
steps:
  - use: regroup-request
    with:
      { to: template, regroup: "${regroup}", template: "${template}",
        list: "<groups-for-regroup><group>${unit-north.id}</group><group>${unit-south.id}</group></groups-for-regroup>" }
