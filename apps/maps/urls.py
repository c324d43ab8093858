from django.urls import path

from apps.inventory.models import ControlPoint, Source, Zone
from apps.maps.views import bringing, drawings, earth, editing, glance, pages, previewing, underlays

urlpatterns = [
    path("sites/<int:site>/map/", pages.site_map, name="site-map"),
    path("sites/<int:site>/map/glance/", glance.glance, name="site-glance"),
    path("sites/<int:site>/map/drawing/", drawings.site_drawing, name="site-map-drawing"),
    path("sites/<int:site>/map/sources/add/", editing.add_view(Source), name="source-map-add"),
    path("sites/<int:site>/map/zones/add/", editing.add_view(Zone), name="zone-map-add"),
    path("sites/<int:site>/map/points/add/", editing.add_view(ControlPoint), name="controlpoint-map-add"),
    path("sites/<int:site>/map/bring/", bringing.bring, name="site-map-bring"),
    path("sites/<int:site>/map/sanitary/", bringing.sanitary, name="site-map-sanitary"),
    path("sites/<int:site>/map/places.kml", earth.site_file, {"extension": "kml"}, "site-map-kml"),
    path(
        "sites/<int:site>/map/places.geojson", earth.site_file, {"extension": "geojson"}, "site-map-degrees"
    ),
    path("sites/<int:site>/underlays/add/", underlays.upload, name="underlay-add"),
    path("runs/<int:run>/map/", pages.run_map, name="run-map"),
    path("runs/<int:run>/map/drawing/", drawings.run_drawing, name="run-map-drawing"),
    path("runs/<int:run>/map/live/", drawings.live_drawing, name="run-map-live"),
    path("runs/<int:run>/map/probe/", drawings.probe, name="run-map-probe"),
    path("runs/<int:run>/map/field.csv", drawings.field_file, name="run-map-field"),
    path("runs/<int:run>/map/isolines.geojson", drawings.isolines_file, name="run-map-isolines"),
    path("runs/<int:run>/map/places.kml", earth.run_file, {"extension": "kml"}, "run-map-kml"),
    path("runs/<int:run>/map/places.geojson", earth.run_file, {"extension": "geojson"}, "run-map-degrees"),
    path("sources/<int:source>/map/", editing.edit, name="source-map"),
    path("sources/<int:source>/map/move/", editing.move, name="source-map-move"),
    path("sources/<int:source>/map/preview/", previewing.preview, name="source-map-preview"),
    path("points/<int:controlpoint>/map/", editing.edit, name="controlpoint-map"),
    path("points/<int:controlpoint>/map/move/", editing.move, name="controlpoint-map-move"),
    path("points/<int:controlpoint>/map/delete/", editing.delete, name="controlpoint-map-delete"),
    path("zones/<int:zone>/map/", editing.edit, name="zone-map"),
    path("zones/<int:zone>/map/delete/", editing.delete, name="zone-map-delete"),
    path("underlays/<int:underlay>/", pages.underlay_page, name="underlay"),
    path("underlays/<int:underlay>/file/", underlays.file, name="underlay-file"),
    path("underlays/<int:underlay>/map/", editing.edit, name="underlay-map"),
    path("underlays/<int:underlay>/map/delete/", editing.delete, name="underlay-map-delete"),
]
