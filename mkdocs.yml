site_name: daonra
site_description: A projection of every person in Ireland, by Electoral Division
use_directory_urls: false  # so that site/index.html opens from a folder, without a server
theme:
  name: mkdocs
  highlightjs: false  # it would be fetched from another site
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
