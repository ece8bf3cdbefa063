"""One run of every command on the sample, with the small files that the runs need."""

import shlex

_L1 = "36.58333,-84.17,36.69667,-84.17583"
_L4 = "36.63833,-84.36667,36.485,-84.23083"
FILES = {
    "points.csv": "lat,lon\n36.6,-84.25\n10,10\n",
    "towers.csv": "name,lat,lon,height_m\nRidge,36.66583,-84.14333,30\nKnob,36.56583,-84.2725,40\n"
    "Town,36.58333,-84.17,40\nHollow,36.485,-84.23083,3\n",
    "sectors.csv": "hub,lat,lon,azimuth,beamwidth,frequency\nTop,36.69667,-84.17583,150,90,5745\n",
    "homes.csv": "name,lat,lon\nFarm,36.66583,-84.14333\nFar,36.485,-84.23083\n",
    "profile.csv": "d (km),h (m)\n0,200\n10,260\n20,240\n30,210\n",
    "itm.csv": "h_tx__meter,h_rx__meter,epsilon,sigma,N_0,f__mhz,pol,climate,time,location,situation,mdvar\n"
    "30,10,15,0.005,301,900,1,5,50,50,50,12\n",
    "p452-profile.csv": "d (km),h (m),clutter (m),zone,zone code\n"
    + "".join(f"{km},{200 + 9 * (km % 5)},0,A2,2\n" for km in range(31)),
    "p452.csv": "f (GHz),p (%),htg (m),hrg (m),phit_e (deg),phit_n (deg),phir_e (deg),phir_n (deg),Gt (dBi),Gr (dBi),"
    "pol (1-h/2-v),dct (km),dcr (km),press (hPa),temp (deg C),DN (N-units/km),N0 (N-units)\n"
    "2,10,20,20,-84.2,36.5,-84.2,36.77,10,10,1,500,500,1013,15,45,325\n",
    "earth.csv": "name,lat,lon,satellite_lon,rx_frequency_mhz,tx_frequency_mhz\nTeleport,36.6,-84.2,-101,3950,6175\n",
    "passives.csv": "link,name,type,lat,lon,height_m,width_m,face_height_m,gain_dbi,loss_db\n"
    "L1,Ridge,single,36.66583,-84.14333,30,6,4,,0.5\nL4,Gap,back-to-back,36.62583,-84.2725,30,,,40.4,2\n",
    "radios.csv": "radio,modulation,tx_power_dbm,rx_threshold_dbm,throughput_mbps\n"
    "R1,256QAM,11,-56,182\nR1,16QAM,14,-69,97\nR1,4QAM,16,-81,48\n",
    "reflected.csv": "lat_a,lon_a,lat_b,lon_b,frequency_mhz,height_b_m,height_a_m\n"
    "36.66583,-84.14333,36.56583,-84.2725,6175,35,40\n",
    "plan.csv": "plan,channel,low_mhz,high_mhz\nL6,1,5945.2,6197.24\nL6,2,5974.85,6226.89\n",
    "mixed.csv": "link,lat_a,lon_a,lat_b,lon_b,frequency_mhz,radio,diversity_height_a_m,diversity_height_b_m,"
    "multipath_method,signature_width_mhz,signature_depth_db,c_factor,Remark\n"
    f"BARE,{_L1},6175,,,,,,,,x\nADAPTIVE,{_L1},11245,R1,,,,,,2,\nSPACE,{_L1},6175,,20,20,Vigants-Barnett,28,23,,\n"
    f"BLOCKED,{_L4},23000,,,,,,,,\nBAD,{_L1},6,,,,,,,,\nAWAY,10,10,10.1,10,6175,,,,,,,,\n",
}
_SAMPLE = "demo/links.csv --dem demo"
_PAIR = f"{_SAMPLE} --tx L1:a --rx L2:b"
_LINES = {
    "report": f"report {_SAMPLE}",
    "report-mixed": "report mixed.csv --dem demo --with radios.csv",
    "report-passives": f"report {_SAMPLE} --with passives.csv",
    "reliability": f"reliability {_SAMPLE} --link L1",
    "reliability-explain": f"reliability {_SAMPLE} --link L1 --explain rx_level_dbm",
    "methods": f"methods {_SAMPLE} --link L1",
    "solve": f"solve {_SAMPLE} --link L6 --target-pct 99.99",
    "chain": f"chain {_SAMPLE} --hops L1,L2",
    "profile": f"profile {_SAMPLE} --link L1 --edit structure distance_km=6 height_m=25",
    "coordinates": "coordinates '36.6 -84.2' '36.7 -84.1'",
    "heights": f"heights {_SAMPLE} --link L4 --second-k 2/3 --second-f1 0.3",
    "diffraction": f"diffraction {_SAMPLE} --link L4 --against k",
    "reflections": "reflections reflected.csv --dem demo --plane-from-km 4 --plane-to-km 9",
    "ducts": f"ducts {_SAMPLE} --link L2 --atmosphere 'surface duct' --duct-strength 15",
    "itm": "itm profile.csv --cases itm.csv",
    "p452": "p452 p452-profile.csv --cases p452.csv --edition 18",
    "elevation": "elevation points.csv --dem demo",
    "links": "links mixed.csv",
    "pattern": "pattern F.1245 --gain-dbi 44",
    "interference": f"interference {_SAMPLE} --workers 1",
    "channels-search": f"channels search {_SAMPLE} --with plan.csv --plan L6 --only L1 L2 --workers 1",
    "scatter": f"scatter {_PAIR}",
    "scatter-what-if": f"scatter {_PAIR} --what-if rx_height_m=10,20 --workers 1",
    "clear-air": f"clear-air {_PAIR} --time-pct 0.01",
    "rain-scatter": f"rain-scatter {_PAIR}",
    "loss-map": "loss-map --dem demo --lat 36.6 --lon -84.25 --height-m 40 --rx-height-m 10 --frequency-mhz 6175 "
    "--time-pct 20 --size-deg 0.05 --workers 1 --out loss.tif",
    "mast-map": "mast-map --dem demo --lat 36.6 --lon -84.25 --height-m 40 --radius-km 3 --out masts.tif",
    "relay": f"relay {_SAMPLE} --link L4 --height-m 30 --margin-km 1",
    "hubs": "hubs sectors.csv homes.csv --dem demo --demand-mbps 5",
    "find-links": "find-links towers.csv --dem demo --frequency-mhz 11000",
    "propose-network": "propose-network towers.csv --dem demo --frequency-mhz 11000 --layout rings",
    "earth-station": "earth-station earth.csv --links demo/links.csv --dem demo",
}
RUNS = {name: shlex.split(line) for name, line in _LINES.items()}
"""The arguments of each run, for a folder that holds `FILES`, and the sample as `demo`."""
