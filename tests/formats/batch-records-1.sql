PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE records (stem TEXT PRIMARY KEY, record TEXT NOT NULL);
INSERT INTO "records" VALUES('hall','{"stem": "hall", "name": "hall.dxf", "origin": "../in/hall.dxf", "row": {"status": "optimal", "departments": 4, "length": 25.0, "lower_bound": 25.0, "gap": 0.0, "units": "m", "seconds": 0.05, "findings": [["layers-chosen", "The departments are on ''DEPT''.", "info"]]}, "fingerprint": "344f544d1b20e3933b5c42cd89eb056ae00c844532dcb72ac6f74475f2cd02c6", "endings": ["dxf"], "outputs": {"dxf": 5}, "thumbnail": "<svg xmlns=''http://www.w3.org/2000/svg''/>"}');
INSERT INTO "records" VALUES('süd/bad','{"stem": "S\u00fcd/bad", "name": "S\u00fcd/bad.dxf", "origin": "../in/S\u00fcd/bad.dxf", "row": {"status": "error", "departments": null, "length": null, "lower_bound": null, "gap": null, "units": null, "seconds": 0.01, "findings": [["not-dxf", "''bad.dxf'' is not a DXF file.", "error"]]}, "fingerprint": "1dcce21754c97f1b92c55786e1bac195ea6847cb6824b2e5ba026699c55daf59", "endings": ["dxf"], "outputs": {}, "thumbnail": ""}');
COMMIT;
